from saec.ir.expression cimport Expr, set_settled
from saec.ir.nodes cimport over_children
from saec.passes.engine.dispatch cimport Dispatch
from saec.passes.engine.walkers cimport Upwards
from saec.passes.engine.workspace cimport Workspace

cpdef object first_rewrite(Dispatch dispatch, Expr node, tuple[Expr, ...] operands)

cdef class _Fused(Upwards):
    cdef Dispatch _opening
    cdef Workspace _workspace
    cdef dict[Expr, Expr] _typed

    cdef object _own_mark(self)
    cpdef object step(self, Expr node, tuple[Expr, ...] operands)
    cpdef Expr skipped(self, object kind, tuple[Expr, ...] operands)
    cpdef Expr outcome(self, Expr tree)
