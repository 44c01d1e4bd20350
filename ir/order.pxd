from saec.ir.expression cimport Expr, set_key

cpdef object sort_key(Expr node)
cpdef list[Expr] ordered(object nodes)
