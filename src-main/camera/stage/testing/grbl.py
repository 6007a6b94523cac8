"""A stand-in for GRBL 1.1 on standard input and output, written from its manual.

Its axes travel from -300 to 0 mm, with a limit switch wrongly placed at -250. Arguments:
`locked` starts in an alarm, `inches` reports work positions in inches, `old` reports as 0.9 did,
`slow` never finds its home, and `switchless` gives up looking for it. `hal` has grblHAL's homing
settings, set for X alone with `x-only`. `usb` is silent until DTR rises, which the byte 0x01
stands for.
"""

import os
import re
import select
import sys
import time

FLAGS = sys.argv[1:]
SETTINGS = {13: int("inches" in FLAGS), 100: 80, 101: 80, 110: 12000, 111: 600, 120: 4000, 121: 50}
if "hal" in FLAGS:
    SETTINGS |= {44: 1, 45: 0, 46: 0} if "x-only" in FLAGS else {44: 4, 45: 3, 46: 0}
WORK_OFFSET, SWITCH, HOMING_SECONDS = -50.8, -250, 1000 if "slow" in FLAGS else 0.3
JOG = re.compile(r"\$J=G21G90G53([XY])(-?[\d.]+)F([\d.]+)")


class Grbl:
    def __init__(self):
        self.line, self.reports = "", 0
        self.position = [0.0, 0.0, 0.0]
        self.state = "Alarm" if "locked" in FLAGS else "Idle"
        self.jog = self.homed_at = None
        self.deaf, self.muted = False, "usb" in FLAGS

    def say(self, *lines):
        if not self.muted:
            os.write(1, "".join(f"{line}\r\n" for line in lines).encode())

    def greet(self):
        self.say("", "Grbl 1.1h ['$' for help]")

    def advance(self):
        now = time.monotonic()
        if self.state == "Home" and now >= self.homed_at:
            self.position, self.state = [-1.0] * 3, "Idle"
            self.say("ok")
        if self.state != "Jog":
            return
        axis, start, end, speed, since = self.jog
        gone = min(speed * (now - since), abs(end - start))
        self.position[axis] = round(80 * (start + (gone if end > start else -gone))) / 80
        if self.position[axis] <= SWITCH:
            self.position[axis], self.state, self.deaf = SWITCH, "Alarm", True
            self.say("ALARM:1", "[MSG:Reset to continue]")
        elif gone == abs(end - start):
            self.state = "Idle"

    def report(self):
        self.reports += 1
        if "inches" in FLAGS:
            place = "WPos:" + ",".join(f"{(mm - WORK_OFFSET) / 25.4:.4f}" for mm in self.position)
            place += "|WCO:-2.0000,-2.0000,-2.0000" * (self.reports % 10 == 0)
        else:
            place = "MPos:" + ",".join(f"{mm:.3f}" for mm in self.position)
        self.say(f"<{self.state},{place}>" if "old" in FLAGS else f"<{self.state}|{place}|FS:0,0>")

    def execute(self, line):
        jog = JOG.fullmatch(line)
        if line == "$$":
            self.say(*(f"${number}={value}" for number, value in SETTINGS.items()))
        elif line == "$X":
            self.state = "Idle"
        elif line == "$H" and "switchless" in FLAGS:
            self.state = "Alarm"
            self.say("ALARM:9", "ok")
            return self.greet()
        elif line == "$H":
            self.state, self.homed_at = "Home", time.monotonic() + HOMING_SECONDS
            return
        elif not jog or self.state == "Alarm":
            return self.say("error:8" if jog else "error:3")
        elif not -300 <= float(jog[2]) <= 0:
            return self.say("error:15")
        else:
            axis, speed = "XY".index(jog[1]), float(jog[3]) / 60
            self.jog = axis, self.position[axis], float(jog[2]), speed, time.monotonic()
            self.state = "Jog"
        self.say("ok")

    def hear(self, character):
        if character == "\x01":
            self.muted = False
            self.greet()
        elif character == "\x18":
            if self.state == "Home":
                self.state = "Alarm"
                self.say("ALARM:6")
            self.deaf = False
            self.greet()
        elif self.deaf or self.state == "Home":
            pass
        elif character == "?":
            self.report()
        elif character == "\x85":
            self.state = "Idle" if self.state == "Jog" else self.state
        elif character == "\n":
            line, self.line = self.line, ""
            self.execute(line.replace(" ", ""))
        else:
            self.line += character


def main():
    grbl, heard = Grbl(), False
    while True:
        ready = select.select([0], [], [], 0.05)[0]
        grbl.advance()
        if ready:
            heard = os.read(0, 256)
            if not heard:
                return
            for character in heard.decode("latin1"):
                grbl.hear(character)
        elif not heard:
            # It cannot see the port being opened, so it greets until it is spoken to.
            grbl.greet()


main()
