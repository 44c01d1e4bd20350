# These are inlined where they are used, in the place of those of primitives.py.
from cpython.object cimport PyObject, PyTypeObject
from cpython.weakref cimport PyWeakref_NewRef

cdef inline object instance(object kind):
    # As `object.__new__` does: by the first base whose `__new__` is not written in Python.
    cdef PyTypeObject *base = <PyTypeObject *>kind
    while base.tp_new == (<PyTypeObject *>kind).tp_new:
        base = base.tp_base
    cdef tuple arguments = ()
    return base.tp_new(<type>kind, <PyObject *>arguments, NULL)

cdef inline object weak_reference(object target):
    return PyWeakref_NewRef(target, None)
