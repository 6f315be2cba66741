"""Plan on this machine, run the parts wherever the user says, and add them up."""

import json
import logging
import os
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from feynbench.circuits import InputError
from feynbench.harness.executors.handout import hand_out
from feynbench.harness.executors.slots import Needs
from feynbench.harness.progress import Bar, progress_bar
from feynbench.harness.slices.checkpoint import Checkpoint, Question, open_checkpoint
from feynbench.harness.slices.division import Division, fewest_parts
from feynbench.harness.slices.places import Place, find_place
from feynbench.harness.slices.slice_tasks import PlanTask
from feynbench.harness.slices.sums import SumTree
from feynbench.harness.slices.totals import Total
from feynbench.harness.slices.work import Account, NoAnswerError, SliceWork, slices_done
from feynbench.harness.tasks.kind import RunsInSlices
from feynbench.harness.workers.cores import all_cores
from feynbench.harness.workers.environments import find_interpreter
from feynbench.harness.workers.job import Job, Outcome, PackedCircuit, Status
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.harness.workers.runner import Runner
from feynbench.simulators import Batch
from feynbench.simulators.protocol import plans
from feynbench.simulators.rounding import next_precision

_log = logging.getLogger(__name__)

# For each worker, when no limit is given. It only decides whether a plan is worth starting.
_PATIENCE_S = 2 * 3600.0


def run_in_slices(
    job: Job, scheduler: str | None, checkpoint: str | os.PathLike[str] | None
) -> Outcome:
    """The outcome of a job whose task `RunsInSlices`.

    The job's threads and memory are each worker's, and its time limit is that of this call. The
    costs in the outcome leave out what an earlier call has put into the checkpoint.
    """
    program, task = job.program, job.task
    if not isinstance(task, RunsInSlices):
        raise InputError(
            "only amplitudes and scores can be computed with --scheduler or --checkpoint"
        )
    assert isinstance(program, SimulatorProgram)
    if find_interpreter(program.python, program.name) or not plans(program.load()):
        raise InputError(
            f"simulator {program.name!r} cannot hand out its slices, which --scheduler and "
            "--checkpoint need. feynrank can."
        )
    if job.resources.threads < 1:
        raise InputError(f"threads must be at least 1, not {job.resources.threads}")
    # A worker has a working directory of its own.
    program = replace(program, folder=str(Path(program.folder).absolute()))
    circuit, bits = task.batch_of(given := job.circuit.unpack())
    job = job if circuit is given else replace(job, circuit=PackedCircuit.pack(circuit))
    question = Question(job.circuit, bits, program)
    place, account = find_place(scheduler), Account(job.resources.time_s)
    with ExitStack() as stack:
        kept = None
        if checkpoint is not None:
            kept = stack.enter_context(open_checkpoint(Path(checkpoint), question))
        bar = stack.enter_context(progress_bar("planning", logs=True))
        attempt = _Attempt(replace(job, program=program), question, place, kept, account, bar)
        try:
            answer = task.answer_from(attempt.answer_with_enough_digits())
            outcome = Outcome(Status.OK, job.task.fields(answer))
        except NoAnswerError as error:
            outcome = Outcome(error.status, message=f"{error}{attempt.what_is_kept()}")
    return replace(outcome, total_s=account.elapsed_s, cpu_s=account.cpu_s, peak_mb=account.peak_mb)


class _Attempt:
    def __init__(
        self,
        job: Job,
        question: Question,
        place: Place,
        checkpoint: Checkpoint | None,
        account: Account,
        bar: Bar,
    ) -> None:
        self._job, self._question, self._place = job, question, place
        self._checkpoint, self._account, self._bar = checkpoint, account, bar
        self._state: tuple[Division, SumTree] | None = None
        self._plan_s = 0.0

    def answer_with_enough_digits(self) -> Batch:
        """Numbers that lack digits are summed again in a higher precision, if the limits allow."""
        total = self._total()
        assert self._state
        division, tree = self._state
        assert tree.total
        asked, lacking = total.precision, []
        # A part that holds whole answers has had its own second tries.
        while division.plan.slices > 1 and (lacking := total.lacking_digits(asked)):
            if (finer := self._in_next_precision(total.precision, lacking)) is None:
                break
            total = total.improved_by(finer, lacking)
        is_marked = division.plan.slices == 1 and tree.total.details.get("imprecise")
        contract_s = self._account.elapsed_s - self._plan_s
        return total.answer(bool(lacking or is_marked), self._plan_s, contract_s)

    def _in_next_precision(self, precision: str, indices: list[int]) -> Total | None:
        if (higher := next_precision(precision)) is None:
            return None
        program = self._question.program
        options = json.dumps({**json.loads(program.options_json), "precision": higher})
        _log.info("Rounding has left too few digits. Summing again in %s precision.", higher)
        try:
            return self._again(indices, replace(program, options_json=options), higher)
        except NoAnswerError as error:
            _log.info("That has not finished: %s", error)
            return None

    def _again(self, indices: list[int], program: SimulatorProgram, folder: str) -> Total:
        """The pattern, or some strings of the list, with a checkpoint in a folder of this one."""
        bits = self._question.bits
        bits = bits if isinstance(bits, str) else tuple(bits[index] for index in indices)
        question = Question(self._question.circuit, bits, program)
        with ExitStack() as stack:
            kept = self._checkpoint and stack.enter_context(
                open_checkpoint(self._checkpoint.folder / folder, question)
            )
            job = replace(self._job, program=program)
            return _Attempt(job, question, self._place, kept, self._account, self._bar)._total()

    def _total(self) -> Total:
        checkpoint = self._checkpoint
        stored = checkpoint.read_division() if checkpoint else None
        division = stored or self._plan()
        tree = SumTree(division.parts)
        self._state, to_redo = (division, tree), []
        if checkpoint:
            if not stored:
                checkpoint.write_division(division)
            checkpoint.read_sums(tree)
            to_redo = checkpoint.strings_to_redo(division, tree)
            if stored:
                _log.info("%s: %s are done.", checkpoint.folder, slices_done(division, tree))
        self._plan_s, parts_before = self._account.elapsed_s, tree.done
        workers = 0 if tree.total else self._run_parts(division, tree)
        assert tree.total
        details = {
            "slices": division.plan.slices,
            "slice_s": tree.total.work_s / division.pieces,
            "workers": workers,
            "resumed": parts_before / division.parts,
        }
        total = Total.of(tree.total, not isinstance(division.bits, str), details)
        if to_redo:
            return total.with_strings_of(
                self._again(to_redo, self._question.program, "redone"), to_redo
            )
        return total

    def what_is_kept(self) -> str:
        if not (self._checkpoint and self._state):
            return ""
        return f"\n{self._checkpoint.folder} keeps the plan and {slices_done(*self._state)}."

    def _plan(self) -> Division:
        limits, bits = self._job.resources, self._question.bits
        workers, free_bytes = self._place.size_up(self._look)
        memory_bytes = limits.memory_bytes or free_bytes
        time_left_s = limits.time_s - self._account.elapsed_s if limits.time_s else _PATIENCE_S
        task = PlanTask(bits, fewest_parts(workers), workers * max(time_left_s, 1e-3), workers)
        resources = replace(limits, memory_bytes=memory_bytes)
        with Runner(all_cores(1)) as runner:  # The workers may have more cores than this machine.
            job = replace(self._job, task=task, resources=resources)
            outcome = runner.run(job, lambda _: self._look())
        self._account.charge(outcome)
        planning_bytes = int((outcome.peak_mb or 0) * 10**6)
        return Division.of(outcome.fields["plan"], bits, workers, memory_bytes, planning_bytes)

    def _look(self) -> None:
        self._account.check_time()
        self._bar.show(None)

    def _run_parts(self, division: Division, tree: SumTree) -> int:
        """Fill `tree`, and return the most workers that were busy at once."""
        limits = self._job.resources
        memory_bytes = limits.memory_bytes or division.ample_bytes
        if self._checkpoint and memory_bytes < division.plan.predicted_bytes:
            raise InputError(
                f"{self._checkpoint.folder}: its plan was made for --memory "
                f"{division.memory_bytes / 1e6:.0f}MB, and does not fit {memory_bytes / 1e6:.0f}MB"
            )
        job = replace(self._job, resources=replace(limits, memory_bytes=memory_bytes, time_s=None))
        work = SliceWork(job, division, tree, self._checkpoint, self._account, self._bar)
        with self._place.pool(Needs(limits.threads, memory_bytes, (), ())) as pool:
            hand_out(work, pool)
        return work.most_at_once
