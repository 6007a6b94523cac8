#pragma once

namespace sb {

// Node unloads an addon when the last thread that loaded it ends. Its pool's threads would be left
// waiting in unmapped code, and the next load would start more.
void keepAddonLoaded();

}  // namespace sb
