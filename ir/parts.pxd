from saec.ir.expression cimport Expr, Numeral
from saec.ir.nodes cimport compound, ratio, sum_node, whole

cpdef tuple[Expr, ...] factors_of(Expr u)
cpdef Expr sum_of(object terms)
cpdef Expr product_of(object factors)
cpdef Expr negated(Expr u)
cpdef object has_minus_sign(Expr u)
cpdef object is_negative_number(Expr u)
cpdef object is_negated_sum(Expr u)
cpdef object is_variable(Expr u)
cpdef object is_algebraic(Expr u)
