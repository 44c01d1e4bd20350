cimport cython

from saec.ir.expression cimport Expr
from saec.ir.nodes cimport compound, symbol

@cython.final
cdef class Reading:
    cdef readonly str text
    cdef readonly Py_ssize_t start
    cdef readonly object products, variables, lists, juxtaposed, doubtful_bars
    cdef readonly dict after_numbers, after_brackets, symbols, function_symbols
    cdef readonly dict calls, sites, open_quotients
    cdef public object target, tree

    cpdef object symbol(self, str name, Py_ssize_t offset)
    cpdef Expr located(self, Expr node, Py_ssize_t offset)
    cpdef object call(self, str name, list[Expr] arguments, Py_ssize_t offset)
