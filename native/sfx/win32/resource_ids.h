#pragma once

// Macros, since the resource compiler reads them too.

#define MAIN_DIALOG 101
#define PASSWORD_DIALOG 102
#define PROGRESS_DIALOG 103
#define NOTICE_DIALOG 104

#define CAPTION_TEXT 1001
#define DIRECTORY_LABEL 1002
#define INPUT_BOX 1003
#define BROWSE_BUTTON 1004
#define PROGRESS_BAR 1005
