// What the typed scripts use of the page's other scripts, and give to them.

declare global {
  const tmlab: {
    make(tag: string, className: string, text?: string): HTMLElement
    send(message: { kind: string; [detail: string]: unknown }): number
    notice(text: string, error?: boolean): void
  }
  const TmlabFields: { TURN: number; sinc(x: number): number }

  interface Window {
    TmlabPorts: unknown
    tmlabVault: unknown
  }
}

export {}
