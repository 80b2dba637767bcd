"""The nightly job and its store. Internal, but for `epicorrect.read_store`."""
