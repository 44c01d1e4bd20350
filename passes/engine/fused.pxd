from saec.ir.expression cimport Expr, set_settled
from saec.passes.engine.walkers cimport Upwards

cpdef object first_rewrite(object dispatch, Expr node, tuple[Expr, ...] operands)

cdef class _Fused(Upwards):
    cdef object _opening, _workspace
    cdef dict _shortcuts
    cdef dict[Expr, Expr] _typed

    cdef object _own_mark(self)
    cpdef object step(self, Expr node, tuple[Expr, ...] operands)
    cpdef Expr skipped(self, object kind, tuple[Expr, ...] operands)
