// The page's line to the panel.

import type { TimelineTransfer } from '@gecos/protocol';
import { useEffect, useState } from 'preact/hooks';
import { POLL_MS, type Scene } from '../api.ts';
import { merge } from './transfers.ts';

const RETRY_MS = 1000;
const PATIENCE_MS = 3000;

/** It is in the fragment, which a browser never sends and no server logs. */
const token = (): string | null => new URLSearchParams(location.hash.slice(1)).get('token');

async function request(path: string, options: RequestInit = {}): Promise<Response> {
  const headers: HeadersInit = token() === null ? {} : { authorization: `Bearer ${token()}` };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    throw new Error('the panel does not answer');
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

export async function post(path: string, body: object): Promise<void> {
  await request(`api/${path}`, { method: 'POST', body: body instanceof Blob ? body : JSON.stringify(body) });
}

export async function fetchPaper(unit: string, from: number, to: number): Promise<string> {
  return (await request(`api/paper?${new URLSearchParams({ unit, from: `${from}`, to: `${to}` })}`)).text();
}

export function paperLink(unit: string): string {
  const secret = token();
  return `api/paper?${new URLSearchParams(secret === null ? { unit } : { unit, token: secret })}`;
}

export async function fetchExamples(): Promise<Record<string, string>> {
  return (await request('examples.json')).json();
}

export interface Watch {
  scene?: Scene;
  /** In the order of their connects. */
  transfers: readonly TimelineTransfer[];
  /** Why the panel cannot be heard. */
  trouble?: string;
}

/** The next question waits for the last answer, and a page that is hidden asks nothing. */
export function useWatch(): Watch {
  const [watch, setWatch] = useState<Watch>({ transfers: [] });
  useEffect(() => {
    let latest = watch;
    let timer: number;
    async function ask(): Promise<void> {
      const { era = '', changes = 0 } = latest.scene ?? {};
      try {
        const response = await request(`api/scene?era=${era}&after=${changes}`, {
          signal: AbortSignal.timeout(PATIENCE_MS),
        });
        const scene: Scene = await response.json();
        latest = { scene, transfers: merge(scene.era === era ? latest.transfers : [], scene.transfers) };
      } catch (error) {
        latest = { ...latest, trouble: (error as Error).message };
      }
      setWatch(latest);
    }
    async function poll(): Promise<void> {
      if (!document.hidden) await ask();
      timer = window.setTimeout(poll, latest.trouble ? RETRY_MS : POLL_MS);
    }
    void poll();
    return () => clearTimeout(timer);
  }, []);
  return watch;
}
