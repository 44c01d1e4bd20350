cimport cython

from saec.ir.entries cimport enter, find
from saec.ir.expression cimport Expr, Numeral, allocate, set_fraction

cdef dict _CLASSES, _small_integers

cpdef Expr compound(str head, tuple operands)
cpdef Expr sum_node(tuple terms)
cpdef Expr over_children(Expr node, tuple[Expr, ...] children)
cpdef Expr ratio(cython.py_int numerator, cython.py_int denominator)
cpdef Expr whole(cython.py_int n)
cpdef Expr symbol(object name)
cdef Expr _new_number(cython.py_int p, cython.py_int q, object value)
