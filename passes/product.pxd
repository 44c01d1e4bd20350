from saec.ir.expression cimport Expr
from saec.ir.nodes cimport compound
from saec.ir.order cimport ordered
from saec.ir.parts cimport product_of, sum_of

cpdef tuple[Expr, ...] gathered(tuple[Expr, ...] factors)
cpdef tuple[Expr, ...] merged(tuple[Expr, ...] factors)
cdef Expr _base(Expr factor)
