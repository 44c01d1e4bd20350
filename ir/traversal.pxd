from saec.ir.expression cimport Expr
from saec.ir.nodes cimport over_children

cpdef Expr next_unknown(list[Expr] stack, dict known)
cpdef Expr rebuilt(Expr node, object children)
