"""Demographic databases: DemoData, UNdata, the Demographic Yearbook, HMD and HFD."""
