cimport cython

from saec.ir.expression cimport Expr, Numeral
from saec.ir.parts cimport has_minus_sign, is_negative_number, negated

cdef class TextPrinter:
    cdef public object literal, numerals, order, width
    cdef Py_ssize_t _nesting

    cpdef object layout(self, Expr u)
    cpdef object is_reciprocal(self, Expr u)
    cpdef cython.py_int binding(self, Expr u)
    cpdef object within(self, Expr u, cython.py_int binding)
    cpdef object brackets(self, Expr u)
    cpdef object power(self, Expr u)
    cpdef list product(self, object factors)
    cpdef object fraction(self, Expr u)
