"""From goals to a judged result: the path that every optimising method takes."""
