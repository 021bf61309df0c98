"""One visitor's design, history, display choices and share link. No widgets."""
