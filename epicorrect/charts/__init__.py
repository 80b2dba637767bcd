"""The charts of ``df.testcorr.plot()`` and of the report. Internal, and the only code that imports matplotlib."""
