"""Where runs take place: slots on this machine or on the workers of a Dask cluster."""
