import { isIPv4 } from 'node:net';
import { SpectrabenchError } from '../../../platform/errors.js';
import { forThisPlatform } from '../shared-library.js';
import { type Aravis, loadAravis } from './aravis.js';

const VARIABLE = 'SPECTRABENCH_GENICAM';
const INTERFACES = { gige: 'GigEVision', usb: 'USB3Vision', fake: 'Fake' };

/** Without this a USB3 Vision camera is not listed, or does not open. */
export const USB_ADVICE = forThisPlatform({
  linux: "a USB3 camera needs a udev rule that lets you use it, as in Aravis's aravis.rules",
  darwin: "a USB3 camera must not be open in its maker's program",
  win32:
    "a USB3 camera needs its maker's Windows driver replaced by one for libusb, with a tool such as Zadig",
});

export interface Found {
  readonly id: string;
  readonly name: string;
  readonly serial?: string;
  /** A GigE camera's MAC address. */
  readonly physicalId?: string;
}

function allowedLinks(): string[] {
  const words = (process.env[VARIABLE] || 'gige,usb').toLowerCase().split(',');
  const links = words.map((word) => word.trim()).filter((word) => word !== 'none');
  const unknown = links.find((link) => !Object.hasOwn(INTERFACES, link));
  if (unknown === undefined) return links;
  const message = `${VARIABLE} has "${unknown}"; it lists any of gige, usb and fake, or is none`;
  throw new SpectrabenchError('input', message);
}

/** Aravis, using only the links that are allowed: it broadcasts on every network for GigE. */
export function limitedAravis(): Aravis {
  const [links, arv] = [allowedLinks(), loadAravis()];
  for (const [link, name] of Object.entries(INTERFACES))
    (links.includes(link) ? arv.enable_interface : arv.disable_interface)(name);
  return arv;
}

export function findCameras(arv: Aravis): Found[] {
  arv.update_device_list();
  return Array.from({ length: arv.get_n_devices() }, (_, index) => ({
    id: arv.get_device_id(index) ?? '',
    name: [arv.get_device_vendor(index), arv.get_device_model(index)].join(' ').trim(),
    serial: arv.get_device_serial_nbr(index) || undefined,
    physicalId: arv.get_device_physical_id(index) || undefined,
  }));
}

export function adviceWhenNone(): string {
  const links = allowedLinks();
  return [
    ...(process.env[VARIABLE]
      ? [`${VARIABLE} limits the search to: ${links.join(', ') || 'none'}`]
      : ['check its power and cable']),
    ...(links.includes('gige')
      ? ['a GigE camera needs to be on your subnet, and let through the firewall']
      : []),
    ...(links.includes('usb') ? [USB_ADVICE] : []),
  ].join('; ');
}

/** What Aravis opens. It would look up a name that it does not know as a host, so none is passed on. */
export function resolveAddress(arv: Aravis, address: string, macAddress: unknown): string {
  const links = allowedLinks();
  if (isIPv4(address) && links.includes('gige')) return address;
  const found = findCameras(arv);
  const answersTo = (name: string) => (camera: Found) =>
    [camera.id, camera.serial, camera.physicalId].some(
      (known) => known?.toLowerCase() === name.toLowerCase(),
    );
  const match = address
    ? found.find(answersTo(address))
    : found.length === 1
      ? found[0]
      : found.find(answersTo(String(macAddress)));
  if (match) return match.id;
  const problem = address
    ? `No GenICam camera answers to "${address}"`
    : found.length > 1
      ? 'There are several GenICam cameras'
      : 'No GenICam camera was found';
  const advice =
    found.length > 0
      ? `choose from ${found.map(({ id }) => `genicam:${id}`).join(', ')}`
      : adviceWhenNone();
  throw new SpectrabenchError('device', `${problem}: ${advice}`, { field: 'camera' });
}
