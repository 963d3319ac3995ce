"""Many runs over scenario keys, on Dask. Workers import this package, so it stays light."""
