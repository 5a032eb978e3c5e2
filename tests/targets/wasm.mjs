// Runs the `main` of a program for wasm32-unknown-unknown: node wasm.mjs PROGRAM
//
// A panic is a trap there, and Node's stack trace names the test that failed.

import { readFileSync } from "node:fs";

Error.stackTraceLimit = 40;
const output = [];
const host = { put: (byte) => output.push(byte) };
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host });
process.exitCode = instance.exports.main(0, 0);
process.stdout.write(Buffer.from(output));
