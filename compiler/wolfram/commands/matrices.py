"""Their linear algebra, in terms of our operators."""

from __future__ import annotations

from saec.ir.binding import is_operator
from saec.ir.nodes import Call, Number, Product
from saec.ir.parts import call
from saec.wolfram.evaluator import Evaluator, as_tree, builtin, from_tree
from saec.wolfram.values import UnsupportedError, Value, list_of

_OPERATORS = {
    "Det": "det", "Inverse": "inverse", "Transpose": "transpose", "Tr": "matrix_trace",
    "MatrixRank": "rank", "Cross": "cross", "IdentityMatrix": "identity",
    "CharacteristicPolynomial": "characteristic_polynomial",
}  # fmt: skip


def _operator(name: str, operator: str) -> None:
    def carry_out(kernel: Evaluator, *arguments: Value) -> Value:
        given = as_tree(kernel.forced(list_of(arguments)))
        if given is None or not is_operator(tree := Call(operator, given.children)):
            raise UnsupportedError(
                f"{name} of {kernel.printer.show(list_of(arguments))[1:-1][:40]}"
            )
        if name == "CharacteristicPolynomial" and len(given.children[0].children) % 2:
            tree = call("expand", Product((Number(-1), tree)))  # det(A - t*I)
        return from_tree(kernel.simplify(tree))

    builtin(name, protected=False)(carry_out)


for _name, _operator_name in _OPERATORS.items():
    _operator(_name, _operator_name)
