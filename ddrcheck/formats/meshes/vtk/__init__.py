"""VTK's legacy and XML files. Attached arrays are skipped. Points and cells count from 0."""
