"""Bayesian networks in BIF and XMLBIF. Both readers hand their variables and rows to one `NetworkBuilder`."""
