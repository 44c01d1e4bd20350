cimport cython

from saec.ir.expression cimport Expr, Numeral, set_key

cdef Py_ssize_t _ATOM, _FACTORIAL, _SUM, _POWER, _PRODUCT, _DEPTH, _SHALLOW, _FEW
cdef tuple _PADDING

cdef list _layers(Expr u)
cdef list _wrapped(Expr core, Py_ssize_t place, object content)
@cython.locals(stack=list, top=Expr)
cpdef object sort_key(Expr node)
@cython.locals(depth=Py_ssize_t)
cdef tuple _new_key(Expr node)
cpdef Py_ssize_t depth_of(Expr node) except -1
@cython.locals(end=Py_ssize_t, place=Py_ssize_t)
cpdef list[Expr] ordered(object nodes)
cdef object _is_sorted(list[Expr] nodes)
cdef Py_ssize_t _compared(tuple left, tuple right) except? -2

@cython.final
@cython.no_gc
cdef class _Ranked:
    cdef tuple key
