from saec.ir.expression cimport Expr
from saec.passes.engine.workspace cimport cache

cpdef object depends(Expr u, Expr x)
