// Stands in for /dev/gpiochip0 when preloaded, using the kernel's own header. It has 28 lines. The
// file $FAKE_GPIO holds the level of line 17: "1", "0", or nothing while the line floats.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { kLines = 28, kWired = 17, kTaken = 4 };

static __u64 flags;

static int fail(int code) {
  errno = code;
  return -1;
}

int open(const char* path, int mode, ...) {
  va_list rest;
  va_start(rest, mode);
  const int permissions = va_arg(rest, int);
  va_end(rest);
  if (strcmp(path, "/dev/gpiochip0") == 0) {
    path = getenv("FAKE_GPIO");
  } else if (strncmp(path, "/dev/gpiochip", 13) == 0) {
    return fail(ENOENT);
  }
  return (int)syscall(SYS_openat, AT_FDCWD, path, mode, permissions);
}

static int getLine(int chip, struct gpio_v2_line_request* request) {
  flags = request->config.flags;
  const int isInput = (flags & GPIO_V2_LINE_FLAG_INPUT) && !(flags & GPIO_V2_LINE_FLAG_OUTPUT);
  if (request->num_lines != 1 || request->config.num_attrs != 0 || !isInput) return fail(EINVAL);
  if (request->offsets[0] >= kLines || strcmp(request->consumer, "spectrabench") != 0) {
    return fail(EINVAL);
  }
  if (request->offsets[0] == kTaken) return fail(EBUSY);
  request->fd = request->offsets[0] == kWired ? dup(chip) : open("/dev/null", O_RDONLY);
  return 0;
}

static int getValues(int line, struct gpio_v2_line_values* values) {
  char level = flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP ? '1' : '0';
  if (values->mask != 1) return fail(EINVAL);
  if (pread(line, &level, 1, 0) < 0) return -1;
  if (level != '0' && level != '1') return fail(ENODEV);
  values->bits = (level == '1') != ((flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW) != 0);
  return 0;
}

int ioctl(int file, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  if (request == GPIO_V2_GET_LINE_IOCTL) return getLine(file, argument);
  if (request == GPIO_V2_LINE_GET_VALUES_IOCTL) return getValues(file, argument);
  return (int)syscall(SYS_ioctl, file, request, argument);
}
