@echo off
rem Run this once on Windows. Each minute, Task Scheduler then starts easplan's service, unless
rem that is already running. It asks for your Windows password, so that the task runs with
rem nobody logged on. Keep easplan-task.xml beside this file.
rem If you use a PIN, first run "setx EASPLAN_PIN ...", or set pin in the station file.
schtasks /Create /F /TN easplan /XML "%~dp0easplan-task.xml" /RU "%USERDOMAIN%\%USERNAME%" /RP *
pause
