cimport cython

from saec.ir.expression cimport Expr, allocate
from saec.ir.interning cimport intern, lookup

cpdef object compound(str head, tuple operands)
cpdef object sum_node(tuple terms)
cpdef object ratio(cython.py_int numerator, cython.py_int denominator)
cpdef object whole(cython.py_int n)
