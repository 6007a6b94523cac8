import koffi from 'koffi';
import { SpectrabenchError } from '../../../platform/errors.js';
import { forThisPlatform, loadLibrary, type Pointer } from '../shared-library.js';

const HOMEBREW = ['', '/opt/homebrew/lib/', '/usr/local/lib/'];
const namesOf = (stem: string): string[] =>
  forThisPlatform({
    linux: [`${stem}.so.0`],
    darwin: HOMEBREW.map((folder) => `${folder}${stem}.0.dylib`),
    win32: [`${stem}-0.dll`],
  });

const ADVICE = `Install Aravis 0.8: ${forThisPlatform({
  linux: '"sudo apt install libaravis-0.8-0" on Debian or Ubuntu',
  darwin: '"brew install aravis"',
  win32: '"pacman -S mingw-w64-ucrt-x86_64-aravis" in MSYS2, with its bin folder on the PATH',
})}`;

/** The result and the parameters of each function that we call, less its `arv_`. */
const PLAIN = {
  enable_interface: 'void (str)',
  disable_interface: 'void (str)',
  update_device_list: 'void ()',
  get_n_devices: 'uint ()',
  get_device_id: 'str (uint)',
  get_device_physical_id: 'str (uint)',
  get_device_vendor: 'str (uint)',
  get_device_model: 'str (uint)',
  get_device_serial_nbr: 'str (uint)',
  gc_float_get_type: 'size_t ()',
  gc_enumeration_get_type: 'size_t ()',
  gc_integer_get_type: 'size_t ()',
  gc_boolean_get_type: 'size_t ()',
  gc_string_get_type: 'size_t ()',
  gc_command_get_type: 'size_t ()',
  gc_category_get_type: 'size_t ()',
  gc_category_get_features: 'void * (void *)',
  gc_float_get_unit: 'str (void *)',
  gc_integer_get_unit: 'str (void *)',
  gc_feature_node_get_tooltip: 'str (void *)',
  gc_feature_node_get_description: 'str (void *)',
  gc_feature_node_get_visibility: 'int (void *)',
  gc_feature_node_get_actual_access_mode: 'int (void *)',
  camera_get_device: 'void * (void *)',
  camera_is_gv_device: 'int (void *)',
  camera_gv_set_stream_options: 'void (void *, int)',
  camera_gv_set_packet_size_adjustment: 'void (void *, int)',
  device_get_feature: 'void * (void *, str)',
  stream_push_buffer: 'void (void *, void *)',
  stream_timeout_pop_buffer: 'void * (void *, uint64_t)',
  buffer_new_allocate: 'void * (size_t)',
  buffer_get_status: 'int (void *)',
  buffer_get_frame_id: 'uint64_t (void *)',
  buffer_get_timestamp: 'uint64_t (void *)',
  buffer_get_data: 'void * (void *, _Out_ size_t *)',
  buffer_get_image_width: 'int (void *)',
  buffer_get_image_height: 'int (void *)',
} as const;

/** These also take a GError, which becomes a thrown error. */
const FALLIBLE = {
  camera_new: 'void * (str)',
  camera_create_stream: 'void * (void *, void *, void *)',
  camera_get_payload: 'uint (void *)',
  camera_start_acquisition: 'void (void *)',
  camera_stop_acquisition: 'void (void *)',
  camera_gv_set_packet_size: 'void (void *, int)',
  camera_execute_command: 'void (void *, str)',
  camera_is_feature_available: 'int (void *, str)',
  gc_feature_node_is_locked: 'int (void *)',
  camera_get_boolean: 'int (void *, str)',
  camera_set_boolean: 'void (void *, str, int)',
  camera_get_string: 'str (void *, str)',
  camera_set_string: 'void (void *, str, str)',
  camera_get_integer: 'int64_t (void *, str)',
  camera_set_integer: 'void (void *, str, int64_t)',
  camera_get_integer_bounds: 'void (void *, str, _Out_ int64_t *, _Out_ int64_t *)',
  camera_get_integer_increment: 'int64_t (void *, str)',
  camera_get_float: 'double (void *, str)',
  camera_set_float: 'void (void *, str, double)',
  camera_get_float_bounds: 'void (void *, str, _Out_ double *, _Out_ double *)',
  camera_dup_available_enumerations: 'void * (void *, str, _Out_ uint *)',
  camera_dup_available_enumerations_as_strings: 'void * (void *, str, _Out_ uint *)',
} as const;

type Result<Signature> = Signature extends `void * ${string}`
  ? Pointer | null
  : Signature extends `void ${string}`
    ? void
    : Signature extends `str ${string}`
      ? string | null
      : Signature extends `${'u' | ''}int64_t ${string}`
        ? number | bigint
        : number;

type Functions<Table> = {
  readonly [Name in keyof Table]: (...args: unknown[]) => Result<Table[Name]>;
};

export interface Aravis extends Functions<typeof PLAIN>, Functions<typeof FALLIBLE> {
  readonly unref: (object: Pointer) => void;
  readonly free: (memory: Pointer) => void;
  readonly isA: (object: Pointer, type: number) => number;
  readonly setProperty: (object: Pointer, name: string, value: number) => void;
  readonly copy: (to: ArrayBufferView, from: Pointer, bytes: number) => void;
  /** The bytes after each row. Older releases of 0.8 do not tell. */
  readonly paddingOf: (buffer: Pointer) => number;
}

const GError = koffi.struct({ domain: 'uint32_t', code: 'int', message: 'str' });

function bind(file: string | undefined): Aravis {
  const aravis = loadLibrary(file ? [file] : namesOf('libaravis-0.8'), ADVICE);
  const gobject = loadLibrary(namesOf('libgobject-2.0'), ADVICE);
  const glib = loadLibrary(namesOf('libglib-2.0'), ADVICE);
  const libc = koffi.load(
    forThisPlatform({ linux: 'libc.so.6', darwin: 'libSystem.B.dylib', win32: 'msvcrt.dll' }),
  );
  const freeError = glib.func('void g_error_free(void *)');
  const setProperties = gobject.func('void g_object_set(void *, str, ...)');
  const declare = (name: string, signature: string): ((...args: unknown[]) => unknown) =>
    aravis.func(signature.replace('(', `arv_${name}(`));
  const plain = Object.entries(PLAIN).map(([name, signature]) => [name, declare(name, signature)]);
  const fallible = Object.entries(FALLIBLE).map(([name, signature]) => {
    const native = declare(name, signature.replace(')', ', _Inout_ void **)'));
    const checked = (...args: unknown[]): unknown => {
      const error: [Pointer | null] = [null];
      const result = native(...args, error);
      if (!error[0]) return result;
      const { message } = koffi.decode(error[0], GError) as { message: string };
      freeError(error[0]);
      throw new SpectrabenchError('device', message);
    };
    return [name, checked];
  });
  let getPadding: ((...args: unknown[]) => unknown) | undefined;
  try {
    getPadding = declare('buffer_get_image_padding', 'void (void *, _Out_ int *, _Out_ int *)');
  } catch {
    getPadding = undefined;
  }
  return {
    ...Object.fromEntries([...plain, ...fallible]),
    unref: gobject.func('void g_object_unref(void *)'),
    free: glib.func('void g_free(void *)'),
    isA: gobject.func('int g_type_check_instance_is_a(void *, size_t)'),
    setProperty: (object, name, value) => setProperties(object, name, 'int', value, 'void *', null),
    copy: libc.func('void memcpy(void *, void *, size_t)'),
    paddingOf(buffer) {
      const [x, y] = [[0], [0]];
      getPadding?.(buffer, x, y);
      return x[0];
    },
  } satisfies Pick<Aravis, 'setProperty' | 'paddingOf'> as Aravis;
}

let bound: Aravis | undefined;

export const loadAravis = (): Aravis => (bound ??= bind(process.env.SPECTRABENCH_ARAVIS));
