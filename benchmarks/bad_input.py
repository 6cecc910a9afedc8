"""Try every stated limit on input at its real size, each in a process with a cap on memory and on CPU time.

    python benchmarks/bad_input.py [NAME ...]

Prints the CPU time that each refusal took, and the peak memory of its whole process. Exits 1 if any file was not
refused for the right cause within the caps.
"""

import multiprocessing
import os
import resource
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from portal.problems import BadInput
from tests.tables.oversized import OVERSIZED

MEMORY_BYTES = 1_000_000_000
CPU_SECONDS = 15


def attempt(name: str, path: Path) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    case, content, started = OVERSIZED[name], path.read_bytes(), time.process_time()
    try:
        case.read(content, "file")
    except BadInput as error:
        status = Path("/proc/self/status").read_text()
        peak = int(status.partition("VmHWM:")[2].split()[0]) / 1000
        cause = error.problems[-1].cause.en
        print(
            f"{name:24}{len(content) / 1e6:8.2f} MB{time.process_time() - started:7.2f} s{peak:6.0f} MB  {cause[:70]}"
        )
        sys.exit(case.cause not in cause)
    sys.exit(1)


def main() -> int:
    failed = []
    # Arrow's own allocator reserves far more address space than it uses, which the cap would count.
    os.environ |= {"ARROW_DEFAULT_MEMORY_POOL": "system", "OPENBLAS_NUM_THREADS": "1"}
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["tests.tables.oversized"])
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or OVERSIZED:
            (path := Path(folder, "file")).write_bytes(OVERSIZED[name].make())
            (process := processes.Process(target=attempt, args=(name, path))).start()
            process.join()
            if process.exitcode:
                failed.append(name)
    print(f"Not refused within the caps: {', '.join(failed)}" if failed else "Every file was refused within the caps.")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
