/* GCC reads this, precompiled, before each module. Most of Cython's C handles Python objects outside the hot loops,
   so it is made quick to compile instead of quick to run. */

#define PY_SSIZE_T_CLEAN
#include <Python.h>

/* Marks the code that runs once, at import. */
#define CYTHON_SMALL_CODE __attribute__((cold, optimize("O0"), unused))
#define CYTHON_COMPRESS_STRINGS 0

/* Call Python's functions instead of inlining shortcuts at every use. */
#define CYTHON_USE_PYLONG_INTERNALS 0
#define CYTHON_USE_DICT_VERSIONS 0
#define CYTHON_FAST_THREAD_STATE 0

/* Inlined, these two make a large share of all branches. */
static __attribute__((noinline, unused)) void berge_release(PyObject *object) { Py_XDECREF(object); }
#undef Py_DECREF
#undef Py_XDECREF
#define Py_DECREF(object) berge_release((PyObject *)(object))
#define Py_XDECREF(object) berge_release((PyObject *)(object))
