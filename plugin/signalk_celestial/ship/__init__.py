"""The ship as the running plugin knows her: instruments, clock, track, DR, sights and rounds."""
