"""Where the kernel gives up on a run that seems endless."""

MAX_EVENTS_AN_INSTANT = 10_000_000
MAX_LOOP_TURNS = 100_000_000
