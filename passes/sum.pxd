from saec.ir.expression cimport Expr
from saec.ir.order cimport ordered
from saec.ir.parts cimport negated, product_of, sum_of

cpdef tuple[Expr, ...] collected(tuple[Expr, ...] terms)
cdef tuple[Expr, ...] _stem(Expr term)
