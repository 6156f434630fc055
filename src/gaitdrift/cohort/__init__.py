"""Effects across subjects, for any kind of recording and any usual design."""
