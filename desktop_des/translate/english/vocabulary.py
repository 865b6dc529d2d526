"""The words for each operator and built-in."""

OPERATORS = {
    "+": "{} plus {}",
    "-": "{} minus {}",
    "*": "{} times {}",
    "/": "{} divided by {}",
    "//": "the whole number of times that {1} goes into {0}",
    "%": "the remainder when {} is divided by {}",
    "**": "{} to the power {}",
}
UPDATES = {
    "+": "increase {} by {}",
    "-": "decrease {} by {}",
    "*": "multiply {} by {}",
    "/": "divide {} by {}",
    "//": "divide {} by {}, rounding down",
    "%": "replace {} with its remainder on division by {}",
    "**": "raise {} to the power {}",
}
COMPARISONS = {
    "<": "is less than",
    "<=": "is at most",
    ">": "is greater than",
    ">=": "is at least",
    "==": "equals",
    "!=": "is not",
}
FUNCTIONS = {
    "abs": "the absolute value of {}",
    "min": "the smallest of {}",
    "max": "the largest of {}",
    "int": "the whole part of {}",
    "round": "the whole number nearest to {}",
    "floor": "{} rounded down",
    "ceil": "{} rounded up",
    "sqrt": "the square root of {}",
    "exp": "e to the power {}",
    "log": "the natural logarithm of {}",
    "sin": "the sine of {}",
    "cos": "the cosine of {}",
    "halt": "end the run once this event is over",
}
FUNCTIONS_OF_TWO = {"min": "the smaller of {}", "max": "the larger of {}"}
CENSUS = {
    "count": "the number of {} events so far",
    "pending": "the number of pending {} events",
}

# Of a tally, of a queue, and of anything else.
STATISTICS = {
    "len": ("the number of observations in {}", "the length of {}", "the length of {}"),
    "mean": ("the mean of {}", "the time-average length of {}", "the time average of {}"),
    "sd": (
        "the standard deviation of {}",
        "the time-weighted standard deviation of the length of {}",
        "the time-weighted standard deviation of {}",
    ),
    "minimum": (
        "the smallest observation in {}",
        "the least length of {}",
        "the lowest value of {}",
    ),
    "maximum": (
        "the largest observation in {}",
        "the greatest length of {}",
        "the highest value of {}",
    ),
    "total": ("the total of {}",) * 3,
}
# Methods as values.
READINGS = {
    "take": "the value taken from the front of {0}",
    "peek": "the value at the front of {0}",
    "take_last": "the value taken from the back of {0}",
    "next": "the next value of {0}",
}
# Methods as things to do: {0} is the receiver and {1} what it is given.
ACTIONS = {
    "put": "add an item to {0}, with {1}",
    "take": "take the first item from {0}",
    "peek": "look at the first item in {0}",
    "take_last": "take the last item from {0}",
    "remove": "remove from {0} the first item {1}, if there is one",
    "clear": "empty {0}",
    "record": "record {1} in {0}",
    "next": "skip the next value of {0}",
}
# Methods as conditions, and their denials.
TESTS = {
    "has_next": ("{0} has values left", "{0} has no values left"),
    "remove": (
        "the first item {1} is found and removed from {0}",
        "an attempt to remove from {0} the first item {1} finds none",
    ),
}

# {what} is "value" or "time". {0} is an argument, and {t[0]} the same with its time unit.
DRAWS = {
    "uniform_unit": "a {what} drawn uniformly between 0 and 1",
    "uniform": "a {what} drawn uniformly between {0} and {t[1]}",
    "randint": "a random whole number from {0} to {1}",
    "bernoulli": "a trial with probability {0} succeeds",
    "exponential": "an exponentially distributed {what} with a mean of {t[0]}",
    "exponential_rate": "an exponentially distributed {what} with a rate of {0}{per}",
    "normal": (
        "a normally distributed {what} with a mean of {t[0]} and a standard deviation of {t[1]}"
    ),
    "lognormal": "a lognormal {what} with a mean of {t[0]} and a standard deviation of {t[1]}",
    "lognormal_log": "a lognormal {what} whose logarithm has mean {0} and standard deviation {1}",
    "triangular": (
        "a {what} drawn from a triangular distribution between {0} and {t[2]} with its peak at {1}"
    ),
    "erlang": "an Erlang {what} with {0} phases and an overall mean of {t[1]}",
    "gamma": "a gamma-distributed {what} with shape {0} and scale {t[1]}",
    "beta": "a beta-distributed {what} with shapes {0} and {1}",
    "weibull": "a Weibull {what} with shape {0} and scale {t[1]}",
    "poisson": "a Poisson count with a mean of {0}",
    "binomial": "the number of successes in {0} trials of probability {1}",
    "geometric": "the number of failures before the first success in trials of probability {0}",
    "discrete": "a random index from 0 upwards, chosen with weights {0}",
    "empirical": "a {what} drawn from the empirical distribution of {0}",
    "nhpp": (
        "the time to the next arrival of a Poisson process, whose rate{per} is given by {0} "
        "over {periods}"
    ),
}
