# The kinds of cfn token.
cdef enum:
    END, OPEN, CLOSE, WORD
