from saec.ir.expression cimport Expr, set_settled
from saec.ir.order cimport ordered
from saec.ir.parts cimport is_negated_sum, product_of, sum_of
from saec.passes.product cimport gathered, merged
from saec.passes.sum cimport collected

cdef tuple[Expr, ...] _spliced(tuple[Expr, ...] operands, object kind)
cdef Expr _settled(Expr u, object mark)
