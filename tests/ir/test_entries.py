"""The table of nodes, which each build has in a form of its own."""

import gc
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import saec
from saec.ir import Call, Number, Power, Product, Sum, Symbol, interning
from saec.ir.expression import set_settled

x, y = saec.symbols("x y")


def test_a_node_is_found_by_its_head_and_all_its_operands():
    operands = [(), (x,), (x, x), (x, y), (y, x), (Number(-1),), (Number(-2),)]
    nodes = [Call(head, us) for head in ("f", "g") for us in operands]
    assert len(set(map(id, nodes))) == len(nodes)
    assert all(Call("".join(u.head), list(u.operands)) is u for u in nodes)


def test_python_numbers_stand_for_their_nodes():
    assert Product([2, Fraction(1, 3)]) is Product([Number(2), saec.compile("1/3")])


def test_the_table_keeps_its_nodes_as_it_grows_and_as_others_leave():
    nodes = [Call("grown", [Number(k)]) for k in range(100_000)]
    del nodes[::2]
    assert all(Call("grown", [Number(2 * k + 1)]) is u for k, u in enumerate(nodes))


def test_a_deep_tree_is_freed_whole():
    u = leaf = Call("leaf", [Symbol("unique")])
    for _ in range(200_000):
        u = Call("f", [u])
    watched = weakref.ref(leaf)
    del u, leaf
    interning.sweep()
    assert watched() is None


def test_a_node_can_be_made_again_while_it_is_being_freed():
    made = []
    watched = weakref.ref(u := Call("brief", [x]), lambda _: made.append(Call("brief", [x])))
    del u
    assert watched() is None
    assert made[0] is Call("brief", [x]) and made[0].operands == (x,)


def test_a_node_in_a_cycle_is_collected():
    u = Call("cyclic", [x])
    set_settled(u, [u])
    watched = weakref.ref(u)
    del u
    gc.collect()
    assert watched() is None
    assert Call("cyclic", [x]).settled is None


def test_threads_make_one_node_for_equal_trees():
    def trees(_):
        made = [Sum([Power(Symbol(f"t{k}"), Number(10**9 + k)), y]) for k in range(5000)]
        return made[::2]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            first, *others = pool.map(trees, range(8))
    finally:
        sys.setswitchinterval(interval)
    assert all(u is v for found in others for u, v in zip(first, found, strict=True))


def test_a_node_that_is_taken_back_from_the_collector_is_whole():
    """An old object that only garbage holds is freed while that garbage is being emptied."""
    taken = []

    class Old:
        def __del__(self):
            taken.append(Call("rescued", [Number(10**30), Symbol("rescued")]))

    old = Old()
    gc.collect()
    cycle = [old]
    cycle += [cycle]
    later = [Call("rescued", [Number(10**30), Symbol("rescued")])]
    later += [later]
    del old, cycle, later
    gc.collect(0)
    gc.collect()
    assert str(taken[0]) == f"rescued({10**30}, rescued)"
    assert taken[0].operands[0].value == 10**30
