"""What `import cosim` offers: the steps of a run, put together."""
