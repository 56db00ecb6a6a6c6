import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { invalidInput } from '../core/errors.js';
import { reasonOf } from './files.js';

/** The system follows no more links than this. */
const MAX_LINKS = 40;

/** Where a path leads: a file that need not exist yet, or a descriptor of this process, as /dev/stdout does. */
function destinationOf(path: string): string | number {
  for (let hops = 0; hops < MAX_LINKS; hops++) {
    const folder = fs.realpathSync.native(dirname(path));
    path = join(folder, basename(path));
    if (new RegExp(`^(/dev|/proc/${process.pid}(/task/\\d+)?)/fd/\\d+$`).test(path))
      return Number(basename(path));
    if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
    path = resolve(folder, fs.readlinkSync(path));
  }
  throw new Error('too many symbolic links');
}

/** Writes beside the file first, so that a full disk or a crash leaves the old one whole. */
function replace(path: string, text: string, old?: fs.Stats): void {
  if (old) fs.accessSync(path, fs.constants.W_OK);
  const temporary = join(dirname(path), `.pathsum-${crypto.randomUUID()}.partial`);
  try {
    fs.writeFileSync(temporary, text, { flag: 'wx', mode: old ? 0o600 : 0o666, flush: true });
    if (!old || (old.nlink === 1 && takesOwner(temporary, old))) return fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
  // Renaming would cut off the file's other names, or change its owner. The text has just been seen to fit.
  fs.writeFileSync(path, text, { flush: true });
}

function takesOwner(path: string, { uid, gid, mode }: fs.Stats): boolean {
  try {
    fs.chownSync(path, uid, gid);
    fs.chmodSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

/** A file appears only once it is whole. A device, a pipe or an open descriptor is written as it is. */
export function writeOutput(path: string, text: string): void {
  try {
    const destination = path === '-' ? 1 : destinationOf(path);
    if (destination === 1 || destination === 2)
      return void (destination === 1 ? process.stdout : process.stderr).write(text);
    const old =
      typeof destination === 'string' ? fs.statSync(destination, { throwIfNoEntry: false }) : undefined;
    if (typeof destination === 'number' || (old && !old.isFile())) fs.writeFileSync(destination, text);
    else replace(destination, text, old);
  } catch (error) {
    throw invalidInput(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}
