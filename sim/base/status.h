/* Exit statuses other than the guest's own. */
#pragma once

enum { STATUS_LIMIT = 124, STATUS_BAD_INPUT = 125, STATUS_FAULT = 126, STATUS_INTERRUPTED = 130 };
