from saec.ir.expression cimport Expr
