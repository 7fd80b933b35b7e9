# Compiled; no other module cimports it.
