"""Force plates: from a recording to its stances, with and without drift."""
