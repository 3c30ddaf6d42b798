/** A Postgres that belongs to no station, so that two can share it and a test can stop it. */

import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { chown, mkdir } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { Program } from "./programs";

const DEBIAN_HOME = "/usr/lib/postgresql";
const NOBODY = 65_534;

function find(program: string): string {
  const newest = existsSync(DEBIAN_HOME) && readdirSync(DEBIAN_HOME).sort((a, b) => +b - +a)[0];
  return newest ? join(DEBIAN_HOME, newest, "bin", program) : program;
}

export async function startPostgres(folder: string) {
  const data = join(folder, "postgres");
  // Postgres refuses to run as root.
  const owner = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : null;
  const options = { cwd: folder, env: { PATH: process.env.PATH, LC_ALL: "C" }, ...owner };
  await mkdir(data);
  if (owner) await chown(data, owner.uid, owner.gid);
  const layout = ["-D", data, "-U", "spanwatch", "-A", "trust", "-E", "UTF8", "--no-sync"];
  await promisify(execFile)(find("initdb"), layout, options);

  const start = async () => {
    const args = ["-D", data, "-h", "", "-k", data];
    const server = new Program(find("postgres"), args, options);
    await server.printed(/(ready to accept connections)/);
    return server;
  };
  let server = await start();
  return {
    url: `postgres://spanwatch@localhost/postgres?host=${data}`,
    /** A fast shutdown, which does not wait for clients. */
    stop: () => server.stop("SIGINT"),
    async startAgain() {
      server = await start();
    },
  };
}
