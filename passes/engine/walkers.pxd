from saec.ir.expression cimport Expr, Numeral, set_settled
from saec.ir.nodes cimport over_children
from saec.passes.engine.dispatch cimport Dispatch

cdef class Upwards:
    cdef readonly Expr root
    cdef readonly Dispatch dispatch
    cdef readonly object mark
    cdef readonly dict[Expr, Expr] done
    cdef bint marks_numbers
    cdef frozenset _unusual
    cdef list _open
    cdef Py_ssize_t _allowance
    cdef object _guard

    cpdef object step(self, Expr node, tuple[Expr, ...] operands)
    cpdef Expr skipped(self, object kind, tuple[Expr, ...] operands)
    cdef object is_settled(self, Expr node)
    cpdef Expr settled(self, Expr node)
    cdef object _opened(self, object candidate, Expr node)
