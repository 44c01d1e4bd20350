cimport cython

from saec.ir.expression cimport Expr, Numeral, allocate, set_fraction
from saec.ir.interning cimport intern, lookup

cdef dict _CLASSES, _small_integers

cpdef object compound(str head, tuple operands)
cpdef object sum_node(tuple terms)
cpdef object over_children(Expr node, tuple[Expr, ...] children)
cpdef object ratio(cython.py_int numerator, cython.py_int denominator)
cpdef object whole(cython.py_int n)
cpdef object symbol(object name)
cdef object _new_number(cython.py_int p, cython.py_int q, object value)
