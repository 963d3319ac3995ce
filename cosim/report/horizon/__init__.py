"""What the report and the terminal say of a run of several weather years or periods."""
