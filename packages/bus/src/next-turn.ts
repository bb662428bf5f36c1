/** Runs a function in the next turn of the event loop, after any input that is waiting. */
export function nextTurn(run: () => void): void {
  if (typeof setImmediate === 'function') setImmediate(run);
  else {
    // A browser has no setImmediate, and stretches a timer of 0 ms to 4 ms. A message is delivered without that delay.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      run();
    };
    port2.postMessage(undefined);
  }
}
