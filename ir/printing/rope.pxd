cimport cython

from saec.ir.expression cimport Expr

@cython.final
cdef class _Frame:
    cdef Expr node
    cdef list pieces, strands

    @cython.locals(length=object)
    cdef object joined(self)

cdef _Frame _frame(Expr node, object pieces)
@cython.locals(frame=_Frame)
cdef object _twine(Expr root, object layout, dict done)
