"""Networks whose costs are linear in integers or Booleans, as integer programs."""
