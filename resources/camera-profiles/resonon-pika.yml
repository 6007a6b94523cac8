# From third parties' programs for the Pika L. It has met no camera.
# A Pika may give the name of the camera inside it, such as Basler: then choose this profile.
version: 1
title: Resonon Pika
matches: [Resonon, Pika]
orientation: down
