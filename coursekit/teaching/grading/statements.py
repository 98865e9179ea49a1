"""Split cells into statements, and work out which of them an answer needs."""

import ast
import re
import threading
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate

from IPython.core.inputtransformer2 import TransformerManager

MAX_CELL_CHARACTERS = 200_000

# Methods that change a container, or move a random generator on.
_CHANGING = re.compile(
    r"append|extend|insert|remove|pop\w*|clear|sort|reverse|update|setdefault|add|discard|fill|resize|put|seed|shuffle"
    r"|rand\w*|integers|choice|permutation|uniform|\w*normal|\w*binomial|poisson|exponential|gamma|beta"
)
_SHOWING = re.compile(r"(coursekit\.)?(print|display|explore|check|hint|progress|(plots|plt)\.\w+)|.*\.(plot|explore)")
_WRITING = re.compile(r"open|write\w*|to_(csv|excel|json|pickle)|save(txt|z)?|dump|mkdir|copyfile")
_READING = re.compile(r"open|read\w*|load\w*|genfromtxt|glob|listdir|exists")
_READING_A_PLOT = re.compile(r"\.(lines|patches|collections|get_(lines|[xy]*data|offsets|[xy]lim))\b")
_LAST_OUTPUTS = {"_", "__", "___"}
_BY_NAME = {"eval", "exec", "globals", "locals", "vars"}
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_PARSING = threading.Lock()  # neither the warning filters nor Python 3.11's parser are safe across threads

Names = frozenset[str]
EVERYTHING = "*"
_FILES = "<files>"  # the disk counts as one more variable


@dataclass(frozen=True)
class Statement:
    """One top-level statement. `text` is free of layout and comments; `error` is set if its cell cannot be parsed."""

    text: str
    line: int = 1
    source: str = ""  # as it was typed, starting on that line of its cell
    binds: Names = frozenset()
    changes: Names = frozenset()
    uses: Names = frozenset()
    uses_when_called: Names = frozenset()
    changes_when_called: Names = frozenset()
    passes: Names = frozenset()  # the variables that it hands to a function as they are
    replaces: bool = False  # earlier values of the names that it binds no longer matter
    only_shows: bool = False
    is_output: bool = False  # it ends its cell, so Jupyter shows its value and keeps it as `_`
    checks: tuple[tuple[str, str], ...] = ()  # (exercise, expression) for each call of `check`
    error: str = ""


def parse(code: str) -> ast.Module:
    with _PARSING, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.parse(code)


@lru_cache(maxsize=512)
def split(source: str) -> tuple[str, tuple[Statement, ...]]:
    """Return a cell as plain Python, and its statements."""
    try:
        if len(source) > MAX_CELL_CHARACTERS:
            raise ValueError(f"the cell has more than {MAX_CELL_CHARACTERS:,} characters")
        if re.match(r"\s*%%timeit\b", source):
            return "", ()  # Jupyter forgets the variables of such a cell
        unwrapped = re.sub(r"\A\s*%%(time|capture)\b.*", "", source)
        unwrapped = re.sub(r"(?m)^( *)%time +", r"\1", unwrapped)
        code = TransformerManager().transform_cell(unwrapped)
        nodes = parse(code).body
        parts = [_describe(node, *piece) for node, piece in zip(nodes, one_by_one(code, nodes))]
        if _READING_A_PLOT.search(code):
            parts = [replace(part, only_shows=False) for part in parts]
        if nodes and isinstance(nodes[-1], ast.Expr) and not code.rstrip().endswith(";"):
            parts[-1] = replace(parts[-1], is_output=True)
        return code, tuple(parts)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        problem = f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError):
            problem = f"SyntaxError: {error.msg}, at line {error.lineno}:\n    {(error.text or '').strip()[:200]}"
        meant = re.findall(r"(?m)^(?:def +(\w+)|(\w+) *=)", source[:MAX_CELL_CHARACTERS])
        return "", (Statement("", binds=frozenset(map("".join, meant)), error=problem),)


def one_by_one(code: str, nodes: Sequence[ast.stmt]) -> list[tuple[int, str]]:
    """Cut code after each statement. Return the pieces as they were typed, each with the number of its first line."""
    text = code.encode()  # columns are counted in bytes
    starts = [0, *accumulate(map(len, text.splitlines(keepends=True)))]
    pieces, line, start = [], 1, 0
    for statement in nodes:
        assert statement.end_lineno and statement.end_col_offset
        end = starts[statement.end_lineno - 1] + statement.end_col_offset
        _, joint, piece = re.split(r"\A((?:[ \t;]|\\\n)*)", text[start:end].decode(), maxsplit=1)
        pieces.append((line + joint.count("\n"), piece))
        line, start = statement.end_lineno, end
    return pieces


def statements(source: str) -> tuple[Statement, ...]:
    return split(source)[1]


def judged_call(node: ast.AST, function: str) -> tuple[str, ast.expr] | None:
    """Read `function("exercise", answer)`, however the function was imported."""
    if not isinstance(node, ast.Call) or _called(node) != function:
        return None
    given = dict(zip(("exercise_id", "answer"), node.args)) | {str(word.arg): word.value for word in node.keywords}
    exercise = given.get("exercise_id")
    if isinstance(exercise, ast.Constant) and isinstance(exercise.value, str) and "answer" in given:
        return exercise.value, given["answer"]
    return None


def _called(node: ast.AST) -> str:
    return getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else ""


def _describe(node: ast.stmt, line: int, source: str) -> Statement:
    text = ast.unparse(node)
    now, later = _reads(node)
    own = list(_outside_functions(node))
    binds, changes = _stored(node), {name for part in own for name in _changed(part)}
    if "get_ipython" in now:  # a magic holds its code in a string
        now |= set(re.findall(r"[^\W\d]\w*", text))
    if "get_ipython" in now or (isinstance(node, ast.Expr) and re.match(r"(sys|os)\.", text)):
        changes.add(EVERYTHING)
    if (now | later) & _BY_NAME:
        later.add(EVERYTHING)
    value = node.value if isinstance(node, ast.Expr) else None
    shows = value is not None and not any(isinstance(part, ast.Call) for part in own)
    shows |= isinstance(value, ast.Call) and bool(_SHOWING.fullmatch(ast.unparse(value.func)))
    defines = isinstance(node, ast.FunctionDef | ast.ClassDef)
    calls = [] if isinstance(node, ast.For | ast.While) else [judged_call(part, "check") for part in own]
    return Statement(
        text,
        line,
        source,
        frozenset(binds),
        frozenset(changes),
        frozenset(now),
        frozenset(later),
        replaces=defines or isinstance(node, ast.Assign | ast.Import | ast.ImportFrom),
        only_shows=shows and not binds and not changes,
        changes_when_called=frozenset(_effects(node) if defines else ()),
        passes=frozenset(name for part in own for name in _passed(part)),
        checks=tuple((call[0], ast.unparse(call[1])) for call in calls if call),
    )


def _outside_functions(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    if not isinstance(node, _FUNCTIONS):
        for child in ast.iter_child_nodes(node):
            yield from _outside_functions(child)


def _stored(node: ast.AST) -> set[str]:
    """The names that this sets in its own scope."""
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.Name):
        return set() if isinstance(node.ctx, ast.Load) else {node.id}
    if isinstance(node, ast.alias):
        return {node.asname or node.name.partition(".")[0]}
    if isinstance(node, (ast.Lambda, ast.comprehension)):
        return set()
    return {name for child in ast.iter_child_nodes(node) for name in _stored(child)}


def _reads(node: ast.AST) -> tuple[set[str], set[str]]:
    """The outside names that this reads as it runs, and those that its functions read when called."""
    if isinstance(node, ast.Name):
        return set() if isinstance(node.ctx, ast.Store) else {node.id}, set()
    now: set[str] = set()
    later: set[str] = set()
    body = (node.body if isinstance(node.body, list) else [node.body]) if isinstance(node, _FUNCTIONS) else []
    for child in ast.iter_child_nodes(node):
        child_now, child_later = _reads(child)
        (later if child in body else now).update(child_now)
        later |= child_later
    if isinstance(node, _FUNCTIONS):
        local = {part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)}.union(*map(_stored, body))
        later -= local - {name for part in ast.walk(node) if isinstance(part, ast.Global) for name in part.names}
    elif isinstance(node, _COMPREHENSIONS):
        now -= {name for loop in node.generators for name in _stored(loop.target)} - _reads(node.generators[0].iter)[0]
    elif _READING.fullmatch(_called(node)):
        now.add(_FILES)
    elif isinstance(node, ast.AugAssign):
        now |= _stored(node.target)
    return now, later


def _changed(node: ast.AST) -> set[str]:
    """The names whose objects this one node may alter in place."""
    target: ast.AST | None = None
    if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
        target = node
    elif _WRITING.fullmatch(_called(node)):
        return {_FILES}
    elif isinstance(node, ast.Call):
        if generators := {name for name in _passed(node) if re.search("rng|generator", name)}:
            return generators
        in_place = any(word.arg == "inplace" for word in node.keywords)
        if isinstance(node.func, ast.Attribute) and (in_place or _CHANGING.fullmatch(node.func.attr)):
            target = node.func
    while isinstance(target, ast.Attribute | ast.Subscript):
        target = target.value
    return {target.id} if isinstance(target, ast.Name) else set()


def _passed(node: ast.AST) -> set[str]:
    arguments = [*node.args, *(word.value for word in node.keywords)] if isinstance(node, ast.Call) else []
    return {argument.id for argument in arguments if isinstance(argument, ast.Name)}


def _effects(definition: ast.stmt) -> set[str]:
    """The arguments and global variables that a function may alter."""
    parts = list(ast.walk(definition))
    local = {part.id for part in parts if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)}
    declared = {name for part in parts if isinstance(part, ast.Global) for name in part.names}
    return declared | {name for part in parts for name in _changed(part) - local}


def needed(program: Sequence[Statement], wanted: Collection[int]) -> set[int]:
    """The positions `wanted`, and those of the earlier statements that they depend on."""
    altering: dict[str, Names] = {}
    for s in program:
        if effects := s.changes_when_called.union(*(altering.get(name, ()) for name in s.uses_when_called)):
            altering |= dict.fromkeys(s.binds, effects)
    always: set[str] = set()  # a function reads these whenever it is called, so every value of theirs counts
    while True:
        kept, live, before = set(), set[str](), len(always)
        for position in range(max(wanted, default=-1), -1, -1):
            statement = program[position]
            touched = set(statement.binds | statement.changes)
            for function in statement.uses & altering.keys():
                touched |= altering[function] | statement.passes - {function}
            unknown = EVERYTHING in touched or (EVERYTHING in always and touched)
            recalled = statement.is_output and _LAST_OUTPUTS & (live | always)
            if position in wanted or unknown or recalled or touched & (live | always):
                kept.add(position)
                if statement.replaces and not statement.text.startswith("import "):
                    live -= statement.binds
                live |= statement.uses
                always |= statement.uses_when_called
        if len(always) == before:
            return kept
