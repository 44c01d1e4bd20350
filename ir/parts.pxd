from saec.ir.expression cimport Expr
from saec.ir.nodes cimport compound, ratio, sum_node, whole

cpdef Expr sum_of(object terms)
cpdef Expr product_of(object factors)
cpdef Expr negated(Expr u)
cpdef object is_negative_number(object u)
