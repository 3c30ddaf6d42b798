/** A road signal's controller, played by pymodbus. */

import { spawnSync } from "node:child_process";
import { createServer } from "node:net";
import { join } from "node:path";
import { listen, Program, ROOT } from "./programs";
import type { Rig } from "./Rig";

/** Starts one, and returns the SPEC of its first coil. The station keeps trying until it answers. */
export async function modbusCoil(rig: Rig): Promise<string> {
  const python = ["python3", "/usr/bin/python3"].find(
    (name) => spawnSync(name, ["-c", "import pymodbus.server"]).status === 0,
  );
  if (!python) throw new Error("no pymodbus: run scripts/need test-tools");
  const probe = createServer();
  const port = await listen(probe);
  probe.close();
  // Connections are made from 127.0.0.1, so none of them takes this port meanwhile.
  const script = join(ROOT, "tests/modbus_controller.py");
  const program = new Program(python, [script, "127.0.0.2", String(port)]);
  rig.programs.push(program);
  rig.defer(() => program.stop());
  return `modbus://127.0.0.2:${port}?unit=1&coil=0`;
}
