cimport cython

from saec.ir.expression cimport Expr, Numeral
from saec.ir.nodes cimport ratio, whole

cdef object _is_short(cython.py_int numerator, cython.py_int denominator)
cdef Expr _reduced(cython.py_int numerator, cython.py_int denominator)
cpdef Expr sum_of_numbers(list given)
cpdef Expr product_of_numbers(list given)
