from saec.frontend.automaton cimport Token
from saec.frontend.reading cimport Reading
from saec.ir.expression cimport Expr
from saec.ir.nodes cimport compound
