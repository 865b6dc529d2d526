"""The words for each operator and built-in."""

from desktop_des.language.measures import MEASURES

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
# Of an array or a queue; and of a value {0} for each {1}.
REDUCTIONS = {
    "sum": ("the sum of {}", "the sum of {} for each {}"),
    "min": ("the smallest value in {}", "the smallest value of {} for any {}"),
    "max": ("the largest value in {}", "the largest value of {} for any {}"),
    "argmin": ("the index of the smallest value in {}", "the first {1} with the least {0}"),
    "argmax": ("the index of the largest value in {}", "the first {1} with the greatest {0}"),
    "any": ("whether any value in {} is true", "whether {} for some {}"),
    "all": ("whether every value in {} is true", "whether {} for every {}"),
}
EVENT_COUNTS = {
    "count": "the number of {} events so far",
    "pending": "the number of pending {} events",
}

# Of a tally, of a queue, and of anything else.
STATISTICS = {
    "len": ("the number of observations in {}", "the length of {}", "the length of {}"),
    **{name: measure.phrases for name, measure in MEASURES.items()},
}
# Methods as values.
READINGS = {
    "take": "the value taken from the front of {0}",
    "peek": "the value at the front of {0}",
    "take_last": "the value taken from the back of {0}",
    "item": "item {1} of {0}, counting from 0",
    "next": "the next value of {0}",
}
# Methods as things to do: {0} is the receiver and {1} what it is given.
ACTIONS = {
    "put": "add an item to {0}, with {1}",
    "take": "take the first item from {0}",
    "peek": "look at the first item in {0}",
    "item": "look at item {1} of {0}, counting from 0",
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
