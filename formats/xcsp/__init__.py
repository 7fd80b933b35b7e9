"""XCSP3 and XCSP 2.1. `docs/xcsp.md` says what is read, and describes the two dialects that are written."""
