"""An unkind world for the service to run in, and a judge of what it did there.

The world    timeline, computer, encoder, printouts, files, person, programs, world
What happens troubles (the vocabulary), scenarios (written out), chance (drawn at random)
The verdict  record (the true facts), judge (it imports nothing of easplan's)
The proof    removal (takes each guard out, and sees whether the judge notices)
"""
