"""Plane frames with hinges at the ends of their members, after Zafonte (1993)."""
