from saec.ir.expression cimport Expr
from saec.ir.traversal cimport next_unknown, rebuilt
